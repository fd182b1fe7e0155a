import 'swagger-ui-dist/swagger-ui.css';
import SwaggerUI from 'swagger-ui-dist/swagger-ui-es-bundle.js';

// The validator is turned off, because it would send this page's address to another host.
SwaggerUI({ dom_id: '#root', url: 'openapi.json', validatorUrl: null });
